"""What each problem offers, one module per problem."""
