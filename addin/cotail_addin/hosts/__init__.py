"""Where the functions run: Excel, LibreOffice Calc, or no spreadsheet program at all."""
