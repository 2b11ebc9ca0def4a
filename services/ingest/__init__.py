"""Sensor readings from MQTT."""
