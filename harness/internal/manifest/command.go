package manifest

// IsCommand reports whether the entry runs a user's program.
func (e *Entry) IsCommand() bool { return e.table != nil && e.table.Has("command") }
