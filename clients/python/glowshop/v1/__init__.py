"""Messages and stubs generated from protos/glowshop/v1."""
