"""Groups and schedules as text, explanations, pages and files."""
