"""Cast-in anchor bolts for connections. They carry static loads, and are never lifting anchors."""
