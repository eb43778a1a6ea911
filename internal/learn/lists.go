package learn

import "slices"

func either[T any](condition bool, ifSo, ifNot T) T {
	if condition {
		return ifSo
	}
	return ifNot
}

func every[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func count[T any](items []T, holds func(T) bool) (n int) {
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

func filter[T any](items []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !holds(item) })
}

// A grouping keeps its groups in the order in which they were met, so that a recording always gives the same recipe.
type grouping[K comparable, V any] struct {
	keys   []K
	groups map[K][]V
}

func (g *grouping[K, V]) add(key K, value V) {
	if g.groups == nil {
		g.groups = map[K][]V{}
	}
	if g.groups[key] == nil {
		g.keys = append(g.keys, key)
	}
	g.groups[key] = append(g.groups[key], value)
}

func (g *grouping[K, V]) all(yield func(K, []V) bool) {
	for _, key := range g.keys {
		if !yield(key, g.groups[key]) {
			return
		}
	}
}

func groupBy[K comparable, V any](items []V, key func(V) K) *grouping[K, V] {
	g := &grouping[K, V]{}
	for _, item := range items {
		g.add(key(item), item)
	}
	return g
}
