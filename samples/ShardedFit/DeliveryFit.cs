using CsgmDsl;
using static CsgmDsl.Atoms;

namespace ShardedFit;

/// <summary>The time within which a share tau of deliveries arrive. A shard is simply an instance that holds some of the deliveries.</summary>
[Objective]
internal sealed partial class DeliveryFit(Delivery[] deliveries, double tau)
{
    [Variable] public double Base { get; set; }
    [Variable] public double PerKm { get; set; }
    [Variable] public double PerStop { get; set; }
    [Variable] public double InRain { get; set; }

    [SumOf(Over = nameof(deliveries))]
    private double Loss(Delivery d) => Pinball(d.Minutes - (Base + (PerKm * d.Km) + (PerStop * d.Stops) + (InRain * d.Rain)), tau);
}
