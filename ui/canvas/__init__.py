"""What appears on the map: styled layers, the lookup tool and the expression function."""
