"""What ./dev does. `bootstrap` and what it imports use the standard library alone."""
