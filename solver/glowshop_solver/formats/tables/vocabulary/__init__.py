"""The words in which people write their tables."""
