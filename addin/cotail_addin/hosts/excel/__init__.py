"""The add-in for Excel for Windows. None of it has been run in Excel."""
