"""What the workers do: each kind of job, and its use case. Kinds are stored, so none is renamed."""

from services.plant.core.jobs import JobKind
from services.plant.devices.history import derive_devices
from services.plant.devices.limits import apply_limits
from services.plant.lifts.backlog import catch_up
from services.plant.notices import delivery as notices
from services.plant.orders.designing import design_order, give_up_designing
from services.plant.orders.handing_out import give_line_design
from services.plant.orders.importing import give_up_reading, read_import
from services.plant.orders.outdated import check_designs
from services.plant.upkeep.health import worker_beat
from services.plant.webhooks import delivery as webhooks

JOBS = {
    "design_order": JobKind(design_order, give_up_designing),
    "check_designs": JobKind(check_designs),
    "give_line_design": JobKind(give_line_design),
    "derive_devices": JobKind(derive_devices),
    "apply_limits": JobKind(apply_limits),
    "update_readiness": JobKind(catch_up),
    "read_import": JobKind(read_import, give_up_reading),
    "deliver_webhook": JobKind(webhooks.deliver),
    "test_webhook": JobKind(webhooks.send_test),
    "deliver_notices": JobKind(notices.deliver),
    "test_notice": JobKind(notices.send_test),
    "heartbeat": JobKind(worker_beat),
}
