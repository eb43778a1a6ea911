// Empty is what starting the host is compared with.
package main

func main() {}
