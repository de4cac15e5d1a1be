"""What all parts of labkit share: its errors, its fast loops, and its ties to the machine."""
