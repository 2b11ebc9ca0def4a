"""From an order line to anchors and the strength that each lift needs."""
