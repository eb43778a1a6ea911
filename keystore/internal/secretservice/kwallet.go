package secretservice

import "context"

// Flush has KWallet write the collection to disk. Left alone it waits five seconds,
// and a logout within them loses the change. Other services need no Flush, and
// where it fails the wait is all that is lost.
func (c Collection) Flush(ctx context.Context) {
	const name, methods, program = "org.kde.kwalletd5", "org.kde.KWallet.", "Inkveil"
	if !c.client.providedBy(ctx, name) {
		return
	}
	var label string
	var handle int32
	wallets := c.client.bus.Object(name, "/modules/kwalletd5")
	if c.property(ctx, "Label", &label) != nil ||
		wallets.CallWithContext(ctx, methods+"open", 0, label, int64(0), program).Store(&handle) != nil || handle < 0 {
		return
	}
	wallets.CallWithContext(ctx, methods+"sync", 0, handle, program)
	wallets.CallWithContext(ctx, methods+"close", 0, handle, false, program)
}
