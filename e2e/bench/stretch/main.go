// Stretch prints how many milliseconds Argon2id takes in a new process, as the host runs it.
// Its argument is an invite to one of the benchmark's documents.
package main

import (
	"fmt"
	"log"
	"os"
	"time"

	"inkveil/keystore"
)

func main() {
	invite, err := keystore.ParseInvite(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	record, err := invite.Open(invite.Document, "")
	if err != nil {
		log.Fatal(err)
	}
	began := time.Now()
	record.Master()
	fmt.Println(time.Since(began).Seconds() * 1000)
}
