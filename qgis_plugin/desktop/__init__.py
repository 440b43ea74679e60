"""What exists only with a desktop: the menu, the toolbar and the dialogs."""
