"""How glowworms choose leaders and steps, whatever a glowworm is."""
