"""The subjects that the outlines share. Each function adds its text, tables and plots to a draft."""
