"""DEFT-FUNNEL (Sampaio and Toint 2015). docs/funnel.md lists the departures from the paper."""
