from frametune.cli import main

main()
