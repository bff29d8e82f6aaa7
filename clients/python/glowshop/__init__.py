"""Glowshop's API: the messages are in `glowshop.v1`, and the client is in `glowshop.client`."""
