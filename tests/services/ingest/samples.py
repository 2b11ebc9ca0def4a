"""Messages in the shapes that the makers' firmware and decoders give."""

EUI = "24e124126d000001"
CHIRPSTACK, THINGS_STACK = f"application/7/device/{EUI}/event/up", "v3/plant@ttn/devices/bed-1/up"
TASMOTA, SHELLY = "tele/bed-1/SENSOR", "shellyplus1-a8032a/status/temperature:100"


def chirpstack(decoded, time="2026-06-01T05:59:30.123456789+00:00"):
    device = {"deviceName": "bed-1", "devEui": EUI}
    return {"time": time, "deviceInfo": device, "fPort": 85, "data": "A2cQAQ==", "object": decoded}


def things_stack(decoded, time="2026-06-01T05:59:30.123456789Z", **more):
    return {
        "end_device_ids": {"device_id": "bed-1", "dev_eui": "A84041000181C061"},
        "received_at": time,
        "uplink_message": {"f_port": 2, "frm_payload": "A2cQAQ==", "decoded_payload": decoded},
        **more,
    }


def tasmota(sensors, time="2026-06-01T08:59:30", unit="C"):
    return {"Time": time, **sensors, "TempUnit": unit}
