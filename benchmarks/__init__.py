"""./dev bench: us and the peers, on the same work."""
