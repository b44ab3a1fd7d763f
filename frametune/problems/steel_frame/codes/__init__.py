"""The AISC specifications, one to a file, in kips and inches."""
