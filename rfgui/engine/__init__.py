"""Jobs that join files and science, with progress and cancellation. Free of Qt."""
