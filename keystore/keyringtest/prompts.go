package keyringtest

import (
	"time"

	"github.com/godbus/dbus/v5"
)

// CountPrompts returns a function that says how many prompts clients have shown since its last call.
func (k *Keyring) CountPrompts() func() int {
	k.t.Helper()
	monitor, err := dbus.Connect(k.address())
	if err != nil {
		k.t.Fatal(err)
	}
	k.t.Cleanup(func() { _ = monitor.Close() })
	rules := []string{"type='method_call',member='Prompt'"}
	if err := monitor.BusObject().Call("org.freedesktop.DBus.Monitoring.BecomeMonitor", 0, rules, uint32(0)).Err; err != nil {
		k.t.Fatal(err)
	}
	calls := make(chan *dbus.Message, 1024)
	monitor.Eavesdrop(calls)
	return func() (count int) {
		// The bus keeps order, so this call of the test's own comes after all others.
		const marker = dbus.ObjectPath("/marker")
		k.bus.Object("org.freedesktop.DBus", marker).Call("org.inkveil.Test.Prompt", 0)
		for {
			select {
			case call := <-calls:
				if call.Headers[dbus.FieldPath].Value() == marker {
					return count
				}
				if call.Type == dbus.TypeMethodCall {
					count++
				}
			case <-time.After(startTimeout):
				k.t.Fatal("the bus did not show the test's own call")
			}
		}
	}
}
