package e2e

import (
	"golang.org/x/sys/unix"

	"inkveil/e2e/rig"
)

func init() { faults["the disk is full"] = scene.fillDisk }

// A limit on the size of the host's files stands in for a full disk: every write fails.
func (s scene) fillDisk() string {
	hosts := s.person.Hosts()
	if len(hosts) != 1 {
		s.Fatalf("%d hosts are running", len(hosts))
	}
	var roomy unix.Rlimit
	rig.Check(s, unix.Prlimit(hosts[0], unix.RLIMIT_FSIZE, nil, &roomy))
	rig.Check(s, unix.Prlimit(hosts[0], unix.RLIMIT_FSIZE, &unix.Rlimit{Max: roomy.Max}, nil))
	defer func() { rig.Check(s, unix.Prlimit(hosts[0], unix.RLIMIT_FSIZE, &roomy, nil)) }()

	write(s.page, "marmalade "+s.extra)
	// The host writes its counts when a document closes.
	reload(s.page)
	write(s.page, "again")
	return "marmalade " + s.extra + "again"
}
