"""From one closing to another: the next year's opening, and the change explained."""
