"""What every search by ruin and recreate shares: random draws, the acceptance rule and the cooling schedule."""
