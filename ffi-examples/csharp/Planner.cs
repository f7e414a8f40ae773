// shoptune from C#, over P/Invoke: reads a JSON problem, searches in steps, prints the plan and writes its page.
//
//     Planner PROBLEM.json PAGE.html
//
// shoptune.dll, or libshoptune.so, must be where the runtime looks for libraries.
using System;
using System.IO;
using System.Runtime.InteropServices;
using System.Text;

static class Shoptune {
    const string Library = "shoptune";
    const CallingConvention C = CallingConvention.Cdecl;
    public const uint ShortBuffer = 6, FormatHtml = 1, SubjectJob = 0, SubjectMachine = 1;

    // A struct that begins with its size may stop early, and its other fields then have their defaults.
    [StructLayout(LayoutKind.Sequential)]
    public struct Options { public uint Size, Method; public ulong Seed, WorkLimit; }

    [StructLayout(LayoutKind.Sequential, Size = 80)]
    public struct Progress { public uint Finished, Stop; public ulong Solutions, Work; }

    [StructLayout(LayoutKind.Sequential)]
    public struct Operation { public uint Job, Index, Machine; public int SetupStart, SetupEnd, Start, End; }

    [StructLayout(LayoutKind.Sequential)]
    public struct Error {
        public uint Status, Job, Operation, Machine;
        public long Limit;
        [MarshalAs(UnmanagedType.ByValArray, SizeConst = 32)] public byte[] Field;
        [MarshalAs(UnmanagedType.ByValArray, SizeConst = 200)] public byte[] Message;
        [MarshalAs(UnmanagedType.ByValArray, SizeConst = 4)] public uint[] Reserved;
    }

    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_document_from_json(byte[] json, UIntPtr length, out IntPtr document, out Error error);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_document_problem(IntPtr document, IntPtr problem);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_document_name(IntPtr document, uint subject, uint number, [Out] byte[] text, UIntPtr capacity, out UIntPtr count);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_document_result(IntPtr document, IntPtr solver, uint format, UIntPtr solution, [Out] byte[] text,
                                                       UIntPtr capacity, out UIntPtr count, out Error error);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_document_release(IntPtr document);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_workspace_size(IntPtr problem, ref Options options, out UIntPtr bytes, out Error error);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_init(IntPtr buffer, UIntPtr bytes, IntPtr problem, ref Options options, out IntPtr solver, out Error error);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_step(IntPtr solver, ulong budget, out Progress progress);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_solution_values(IntPtr solver, UIntPtr solution, out long value, UIntPtr capacity, IntPtr count);
    [DllImport(Library, CallingConvention = C)]
    public static extern uint shoptune_solution_operations(IntPtr solver, UIntPtr solution, [Out] Operation[] rows, UIntPtr capacity, out UIntPtr count);

    public static string Text(byte[] bytes) => Encoding.UTF8.GetString(bytes, 0, Array.IndexOf(bytes, (byte)0));

    public static void Check(uint status, Error error = default(Error)) {
        if (status != 0) throw new InvalidDataException(error.Message == null ? $"status {status}" : Text(error.Message));
    }

    public delegate uint Copy<T>(T[] items, UIntPtr capacity, out UIntPtr count);

    // Asks for the length, and then for the items.
    public static T[] Read<T>(Copy<T> copy) {
        uint status = copy(null, UIntPtr.Zero, out UIntPtr count);
        Check(status == ShortBuffer ? 0 : status);
        var items = new T[(int)count];
        Check(copy(items, count, out count));
        return items;
    }
}

static class Planner {
    // More than any shoptune_problem has. This example only passes one on, and so does not declare its fields.
    const int ProblemBytes = 1024;

    static int Main(string[] arguments) {
        if (arguments.Length != 2) {
            Console.Error.WriteLine("usage: Planner PROBLEM.json PAGE.html");
            return 2;
        }
        // The solver keeps pointers into its workspace, so that must not lie where the collector could move it.
        IntPtr document = IntPtr.Zero, workspace = IntPtr.Zero, problem = Marshal.AllocHGlobal(ProblemBytes);
        try {
            byte[] json = File.ReadAllBytes(arguments[0]);
            Shoptune.Check(Shoptune.shoptune_document_from_json(json, (UIntPtr)json.Length, out document, out Shoptune.Error error), error);
            Marshal.Copy(new byte[ProblemBytes], 0, problem, ProblemBytes);
            Marshal.WriteInt32(problem, ProblemBytes);
            Shoptune.Check(Shoptune.shoptune_document_problem(document, problem));

            var options = new Shoptune.Options { Size = (uint)Marshal.SizeOf<Shoptune.Options>(), WorkLimit = 20000000 };
            Shoptune.Check(Shoptune.shoptune_workspace_size(problem, ref options, out UIntPtr bytes, out error), error);
            workspace = Marshal.AllocHGlobal((IntPtr)(long)bytes);
            Shoptune.Check(Shoptune.shoptune_init(workspace, bytes, problem, ref options, out IntPtr solver, out error), error);
            Shoptune.Progress progress;
            do Shoptune.Check(Shoptune.shoptune_step(solver, 100000, out progress));
            while (progress.Finished == 0);
            if (progress.Solutions == 0) throw new InvalidDataException("no schedule was found");
            Report(document, solver, arguments[1]);
            return 0;
        } catch (Exception refusal) when (refusal is InvalidDataException || refusal is IOException) {
            Console.Error.WriteLine(refusal.Message);
            return 1;
        } finally {
            Marshal.FreeHGlobal(workspace);
            Marshal.FreeHGlobal(problem);
            if (document != IntPtr.Zero) Shoptune.shoptune_document_release(document);
        }
    }

    static void Report(IntPtr document, IntPtr solver, string page) {
        Func<uint, uint, string> name = (subject, number) => number == uint.MaxValue ? "no machine" : Shoptune.Text(Shoptune.Read(
            (byte[] text, UIntPtr room, out UIntPtr count) => Shoptune.shoptune_document_name(document, subject, number, text, room, out count)));
        Shoptune.Check(Shoptune.shoptune_solution_values(solver, UIntPtr.Zero, out long makespan, (UIntPtr)1, IntPtr.Zero));
        Console.WriteLine($"makespan {makespan}");
        foreach (var row in Shoptune.Read((Shoptune.Operation[] rows, UIntPtr room, out UIntPtr count) =>
                     Shoptune.shoptune_solution_operations(solver, UIntPtr.Zero, rows, room, out count)))
            Console.WriteLine($"{name(Shoptune.SubjectJob, row.Job)} on {name(Shoptune.SubjectMachine, row.Machine)}: {row.Start} to {row.End}");
        File.WriteAllText(page, Shoptune.Text(Shoptune.Read((byte[] text, UIntPtr room, out UIntPtr count) =>
            Shoptune.shoptune_document_result(document, solver, Shoptune.FormatHtml, UIntPtr.Zero, text, room, out count, out Shoptune.Error unused))));
    }
}
