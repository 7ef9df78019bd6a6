"""Files, the console, figures and reports. No solving."""
