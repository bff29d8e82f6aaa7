"""The search for plants with people, tools or process rules, which books work into a diary."""
