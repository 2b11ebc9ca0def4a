"""Messages to people, by e-mail, chat or phone push."""
