"""One module per goal or step: expand, partition, project, improve."""
