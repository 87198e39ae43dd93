"""The text formats of the routing literature: Cordeau, VRPLIB and Solomon instances, and VRPLIB solutions."""
