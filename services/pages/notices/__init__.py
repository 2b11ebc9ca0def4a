"""Messages to people: an admin sets where they go, and each user chooses what they tell of."""
