// Package forecast says what new events will weigh, given a log of past ones.
package forecast
