"""The `vm` commands for GDB. commands.py lists them, and session.py sets GDB up."""
