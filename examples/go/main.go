// A route and a model in one call each, and then a route from plain arrays and from a cost function.
// With an argument, it solves that request instead.
//
//	PKG_CONFIG_PATH=DIR/lib/pkgconfig go run .
package main

// #cgo pkg-config: demon
// #include <demon.h>
// #include <stdlib.h>
// int32_t gap(void *user, uint32_t from, uint32_t to);
import "C"

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"runtime"
	"unsafe"
)

func solve(request string) string {
	text := C.CString(request)
	defer C.free(unsafe.Pointer(text))
	answer := C.demon_solve_json(text)
	defer C.demon_free(answer)
	return C.GoString(answer)
}

func field(name, request string) any {
	var answer map[string]any
	if err := json.Unmarshal([]byte(solve(request)), &answer); err != nil || answer["error"] != nil {
		log.Fatal(err, answer["error"])
	}
	return answer[name]
}

func length(tour C.demon_tour) float64 {
	tour.size = C.sizeof_demon_tour
	report := C.demon_report{size: C.sizeof_demon_report}
	var size C.size_t
	C.demon_tour_workspace_size(&tour, nil, &size)
	workspace, order := make([]uint64, size/8+1), make([]C.demon_city, tour.cities)
	status := C.demon_tour_solve(&tour, nil, unsafe.Pointer(&workspace[0]), size, &order[0], C.size_t(len(order)), &report)
	if status != C.DEMON_OK {
		log.Fatal(C.GoString(C.demon_status_message(status)))
	}
	return float64(report.value)
}

//export gap
func gap(_ unsafe.Pointer, from, to C.uint32_t) C.int32_t {
	return C.int32_t(max(from, to) - min(from, to))
}

func main() {
	if len(os.Args) > 1 {
		fmt.Println(solve(os.Args[1]))
		return
	}
	fmt.Println("route", field("length", `{"kind": "tour", "points": [[0, 0], [30, 40], [0, 40], [30, 0]], "time": 0.05}`))
	fmt.Println("model", field("energy", `{"command": "lp", "text": "max\n 3 x + 2 y\nst\n 2 x + y <= 7\n y <= 3\ngen\n x y\nend"}`))

	// C may see a pointer inside a struct only if that is pinned.
	points := [][2]float64{{0, 0}, {30, 40}, {0, 40}, {30, 0}, {15, 60}}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(&points[0])
	fmt.Println("arrays", length(C.demon_tour{costs: C.demon_costs_real_points(), data: unsafe.Pointer(&points[0]), cities: 5}))
	fmt.Println("callback", length(C.demon_tour{costs: C.demon_costs_callback(), cost: (*[0]byte)(C.gap), cities: 10}))
}
