using CsgmDsl.Sweep;
using CsgmDsl.Tests.Sweep;

string usage = $"""
    Checks the solver's claims against known answers. The exit code is 1 if a claim is false.

      [--seed S] [--count N] [--family F,...] [--variation V,...] [--list]
          Solves N random problems, by default {SweepCommand.DefaultCount} from a fresh seed. --list prints each that is not proved.
      replay FAMILY VARIATION SEED
          Prints one of those problems, its answer and its solve.
      suites [lp|qp|infeasible|conic|socp|exp|pow|PROBLEM]... [--time-limit SECONDS] [--threads N] [--max-nonzeros N] [--exp]
          Solves public problems, by default for at most {SuitesCommand.DefaultSeconds} s each. --exp uses Math.Exp for exponential cones.

    Families:   {string.Join(", ", Family.All.Select(family => family.Name))}
    Variations: {string.Join(", ", Variation.All.Select(variation => variation.Name))}
    """;

if (args is ["--help" or "-h"])
{
    Console.WriteLine(usage);
    return 0;
}

try
{
    bool isTruthful = args switch
    {
        ["suites", .. string[] rest] => SuitesCommand.Run(new(rest)),
        ["replay", .. string[] rest] => SweepCommand.Replay(rest),
        _ => SweepCommand.Run(new(args)),
    };
    return isTruthful ? 0 : 1;
}
catch (UsageException mistake)
{
    Console.Error.WriteLine($"{mistake.Message}\n\n{usage}");
    return 2;
}
