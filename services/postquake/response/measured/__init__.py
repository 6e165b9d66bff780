"""What the sensors show with no model of the building: the drift from each sensor to the next, lean included."""
