"""Our route: exact steps on the cone, inside an ADMM that proves its gap."""
