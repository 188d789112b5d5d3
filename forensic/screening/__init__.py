"""What would make a likeness mislead: copies, marks in common, a second hand, block capitals."""
