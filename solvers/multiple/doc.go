// Package multiple plans several knapsacks at once, before any weight is known.
//
// Each copy of an item goes into at most one knapsack. A knapsack that holds anything is scored as
// package static scores its load, less its Cost, and a plan is worth the sum. In the chance model
// each knapsack keeps its own limit. All weights are independent.
//
// Solve is branch and price, and BranchAndPrice is the same with limits. Its answer is Optimal only
// with a proof, and its UpperBound holds however early it stops. Evaluate and Simulate score any
// plan. docs/theory/several-knapsacks.md gives the method and the argument for each bound.
package multiple
