// Package project has the tests of the repository as a whole: its exported API,
// the direction of its imports, its manual, and the ways to install it.
package project
