// A route and a model in one call each, and then a route from plain arrays and from a cost function.
// With an argument, it solves that request instead. It needs .NET 8. On Windows, put DIR\bin on the path.
//
//   LD_LIBRARY_PATH=DIR/lib dotnet run

using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

static unsafe class Example
{
    [DllImport("demon")] static extern nint demon_solve_json([MarshalAs(UnmanagedType.LPUTF8Str)] string request);
    [DllImport("demon")] static extern void demon_free(nint answer);

    static string Solve(string request)
    {
        nint answer = demon_solve_json(request);
        try { return Marshal.PtrToStringUTF8(answer)!; } finally { demon_free(answer); }
    }

    static JsonNode Field(string name, string request)
    {
        JsonNode answer = JsonNode.Parse(Solve(request))!;
        return answer[name] ?? throw new ArgumentException($"{answer["error"]}");
    }

    // demon_tour in demon.h.
    [StructLayout(LayoutKind.Sequential)]
    public struct Tour
    {
        public uint Size, Flags;
        public double Radius;
        public void* Costs, Data, Speeds;
        public delegate* unmanaged<void*, uint, uint, int> Cost;
        public void* User, Moves, WarmStart, FixedEdges;
        public uint FixedEdgeCount, Cities, Dimensions, Metric, Start, End;
    }

    [DllImport("demon")] static extern void* demon_costs_real_points();
    [DllImport("demon")] static extern void* demon_costs_callback();
    [DllImport("demon")] static extern int demon_tour_workspace_size(in Tour tour, void* options, out nuint size);
    [DllImport("demon")]
    static extern int demon_tour_solve(in Tour tour, void* options, ulong[] workspace, nuint size, [Out] uint[] order, nuint capacity, void* report);

    static uint[] Order(Tour tour)
    {
        tour.Size = (uint)sizeof(Tour);
        demon_tour_workspace_size(tour, null, out nuint size);
        var order = new uint[tour.Cities];
        int status = demon_tour_solve(tour, null, new ulong[size / 8 + 1], size, order, tour.Cities, null);
        return status == 0 ? order : throw new ArgumentException($"status {status}");
    }

    static double Length(uint[] order, Func<uint, uint, double> cost) => order.Zip(order.Skip(1).Append(order[0]), cost).Sum();

    [UnmanagedCallersOnly]
    static int Gap(void* user, uint from, uint to) => Math.Abs((int)from - (int)to);

    static void Main(string[] arguments)
    {
        if (arguments.Length > 0)
        {
            Console.WriteLine(Solve(arguments[0]));
            return;
        }
        Console.WriteLine("route " + Field("length", """{"kind": "tour", "points": [[0, 0], [30, 40], [0, 40], [30, 0]], "time": 0.05}"""));
        Console.WriteLine("model " + Field("energy", """{"command": "lp", "text": "max\n 3 x + 2 y\nst\n 2 x + y <= 7\n y <= 3\ngen\n x y\nend"}"""));

        double[,] points = { { 0, 0 }, { 30, 40 }, { 0, 40 }, { 30, 0 }, { 15, 60 } };
        uint[] order;
        fixed (double* data = points) order = Order(new Tour { Costs = demon_costs_real_points(), Data = data, Cities = 5 });
        Console.WriteLine("arrays " + Length(order, (a, b) => double.Hypot(points[a, 0] - points[b, 0], points[a, 1] - points[b, 1])));

        order = Order(new Tour { Costs = demon_costs_callback(), Cost = &Gap, Cities = 10 });
        Console.WriteLine("callback " + Length(order, (a, b) => Math.Abs((int)a - (int)b)));
    }
}
