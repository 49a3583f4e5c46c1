"""What a closing is: typed, frozen inputs and their validation."""
