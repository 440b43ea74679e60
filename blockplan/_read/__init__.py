"""Plan files, map layers and tables. All tolerance for untidy input lives here."""
