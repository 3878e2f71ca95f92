"""What one antenna does: its impedance, its match, its patterns and its report."""
