"""The cheapest routes of one graph under given arc costs, by bidirectional ng-route labelling."""
