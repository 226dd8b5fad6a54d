"""Plot items shared by the docks."""
