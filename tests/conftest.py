import signal


def pytest_configure():
    # A shell's background job inherits an ignored Ctrl-C, and some tests need to send one.
    signal.signal(signal.SIGINT, signal.default_int_handler)
