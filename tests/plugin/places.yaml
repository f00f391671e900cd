earfield: 1
directions: [[30, 0], [-70, 0]]
