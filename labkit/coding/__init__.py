"""What pictures and speech share: error measures and quantizers."""
