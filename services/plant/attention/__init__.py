"""What a person must look at: holds, which stop a lift, and alarms, which do not."""
