"""Results and markets as files."""
