"""YAML to a frozen, validated Scenario: loading, extends, overrides and error messages."""
