"""What the map and the cross-section draw over their own contents."""
