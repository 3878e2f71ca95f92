"""Reading and writing, one module a format. Writers yield text and never touch the disk."""
