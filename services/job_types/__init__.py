"""The types of job. They compute and store nothing themselves, so the command line can run them locally."""
