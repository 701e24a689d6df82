// Written by Airtime. It runs a network under ns-3's own 802.11, in ad hoc mode.
//
//   sh build.sh && ./wifi scenario.txt [LOAD_MBPS [SECONDS [SEED]]]
//
// It prints JSON with the packets that each flow offered and delivered after a second of warm-up.
// Radios, links and flows are numbered from 0, in the order of their lines in the scenario:
//
//   run LOAD_MBPS SECONDS SEED PACKET_BYTES RTS
//   radio CHANNEL STANDARD WIDTH_MHZ NOISE_DBM FAINTEST_DBM BUSY_DBM LOCK_SINR_DB [MODE SINR_DB]...
//   signal FROM_RADIO TO_RADIO DBM
//   link FROM_RADIO TO_RADIO MODE
//   wire MBPS                        (a link too)
//   flow DEMAND LINK...
//
// Four things differ from ns-3's defaults, so that the model is Airtime's: a frame is decoded if and only if
// its SINR stays at its threshold, the air is busy whenever all that is heard adds up to BUSY_DBM, each link
// has one rate, and signals take no time to travel.

#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/wifi-module.h>

#include <deque>
#include <fstream>
#include <iostream>
#include <sstream>

using namespace ns3;

const double WARM_UP_S = 1;
const double GREETING_S = 0.02;
const size_t QUEUE_PACKETS = 100;
const double POWER_DBM = 20;
const uint16_t ETHERTYPE = 0x88b5;

struct Place {
  uint32_t flow, hop;
};

struct Link {
  int from = -1, to = -1;  // radios, unless it is a wire
  double wireMbps = 0;
  std::deque<Place> queue;
};

struct Flow {
  double demand;
  std::vector<int> links;
  long offered = 0, delivered = 0;
};

double loadMbps, seconds, startS;
uint64_t seed;
uint32_t packetBytes;
bool usesRts;
std::vector<Ptr<WifiNetDevice>> radios;
std::vector<Link> links;
std::vector<Flow> flows;
std::map<int, Ptr<YansWifiChannel>> channels;
Ptr<MatrixPropagationLossModel> losses;

// Tells a packet's receiver where it is on its path, and takes no room in the frame.
struct PlaceTag : Tag {
  Place place;

  static TypeId GetTypeId() {
    static TypeId id = TypeId("PlaceTag").SetParent<Tag>().AddConstructor<PlaceTag>();
    return id;
  }
  TypeId GetInstanceTypeId() const override { return GetTypeId(); }
  uint32_t GetSerializedSize() const override { return sizeof place; }
  void Serialize(TagBuffer buffer) const override { buffer.Write((const uint8_t*)&place, sizeof place); }
  void Deserialize(TagBuffer buffer) override { buffer.Read((uint8_t*)&place, sizeof place); }
  void Print(std::ostream&) const override {}
};

struct Thresholds : ErrorRateModel {
  std::map<uint32_t, double> byMode;
  double forHeaders = 0;

  static TypeId GetTypeId() {
    static TypeId id = TypeId("Thresholds").SetParent<ErrorRateModel>().AddConstructor<Thresholds>();
    return id;
  }
  double DoGetChunkSuccessRate(WifiMode mode, const WifiTxVector&, double sinr, uint64_t, uint8_t,
                               WifiPpduField, uint16_t) const override {
    auto known = byMode.find(mode.GetUid());
    return sinr >= (known == byMode.end() ? forHeaders : known->second);
  }
};

struct FixedRates : WifiRemoteStationManager {
  std::map<Mac48Address, WifiMode> byPeer;

  static TypeId GetTypeId() {
    static TypeId id = TypeId("FixedRates").SetParent<WifiRemoteStationManager>().AddConstructor<FixedRates>();
    return id;
  }
  WifiTxVector At(WifiMode mode, uint16_t width, bool aggregates) {
    auto preamble = GetPreambleForTransmission(mode.GetModulationClass(), false);
    return WifiTxVector(mode, 0, preamble, 800, 1, 1, 0, width, aggregates);
  }
  WifiTxVector DoGetDataTxVector(WifiRemoteStation* peer, uint16_t) override {
    auto known = byPeer.find(GetAddress(peer));
    if (known == byPeer.end()) return DoGetRtsTxVector(peer);
    return At(known->second, GetPhy()->GetChannelWidth(), GetAggregation(peer));
  }
  WifiTxVector DoGetRtsTxVector(WifiRemoteStation*) override { return At(OfdmPhy::GetOfdmRate6Mbps(), 20, false); }
  WifiRemoteStation* DoCreateStation() const override { return new WifiRemoteStation(); }
  void DoReportRxOk(WifiRemoteStation*, double, WifiMode) override {}
  void DoReportRtsFailed(WifiRemoteStation*) override {}
  void DoReportDataFailed(WifiRemoteStation*) override {}
  void DoReportRtsOk(WifiRemoteStation*, double, WifiMode, double) override {}
  void DoReportDataOk(WifiRemoteStation*, double, WifiMode, double, uint16_t, uint8_t) override {}
  void DoReportFinalRtsFailed(WifiRemoteStation*) override {}
  void DoReportFinalDataFailed(WifiRemoteStation*) override {}
};

NS_OBJECT_ENSURE_REGISTERED(Thresholds);
NS_OBJECT_ENSURE_REGISTERED(FixedRates);

bool IsCounted() { return Simulator::Now() >= Seconds(startS + WARM_UP_S); }

void Forward(Place place);

void WireSent(int wire) {
  Link& link = links[wire];
  Place place = link.queue.front();
  link.queue.pop_front();
  if (!link.queue.empty()) Simulator::Schedule(Seconds(8e-6 * packetBytes / link.wireMbps), WireSent, wire);
  Forward({place.flow, place.hop + 1});
}

void Forward(Place place) {
  Flow& flow = flows[place.flow];
  if (place.hop == flow.links.size()) {
    flow.delivered += IsCounted();
    return;
  }
  int number = flow.links[place.hop];
  Link& link = links[number];
  if (link.from >= 0) {
    PlaceTag tag;
    tag.place = place;
    auto packet = Create<Packet>(packetBytes);
    packet->AddPacketTag(tag);
    radios[link.from]->Send(packet, radios[link.to]->GetAddress(), ETHERTYPE);
  } else if (link.queue.size() < QUEUE_PACKETS) {
    if (link.queue.empty()) Simulator::Schedule(Seconds(8e-6 * packetBytes / link.wireMbps), WireSent, number);
    link.queue.push_back(place);
  }
}

bool Receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
  PlaceTag tag;
  if (packet->PeekPacketTag(tag)) Forward({tag.place.flow, tag.place.hop + 1});
  return true;
}

void PlanArrival(uint32_t flow, Ptr<ExponentialRandomVariable> gaps) {
  double mean = 8e-6 * packetBytes / (loadMbps * flows[flow].demand);
  double gap = std::min(gaps->GetValue(mean, 0), WARM_UP_S + seconds + 1);
  Simulator::Schedule(Seconds(gap), [=] {
    flows[flow].offered += IsCounted();
    Forward({flow, 0});
    PlanArrival(flow, gaps);
  });
}

// Has each link agree on block ACKs while the air is quiet. If that handshake is spoilt, ns-3.37 can leave the
// sender waiting for good.
void PlanGreetings() {
  for (const Link& link : links) {
    if (link.from < 0 || !radios[link.from]->GetHtConfiguration()) continue;
    Simulator::Schedule(Seconds(startS), [=] {
      for (int packet = 0; packet < 2; packet++)
        radios[link.from]->Send(Create<Packet>(1), radios[link.to]->GetAddress(), ETHERTYPE);
    });
    startS += GREETING_S;
  }
}

// When a header fails, or frames start together, ns-3.37 can let the MAC forget a frame that is still on the air.
// With aggregates that is milliseconds of talking over it. This has the radio sense the air again.
void SenseAgain(WifiPhy* phy, Ptr<const Packet>, WifiPhyRxfailureReason reason) {
  if (reason == RXING || reason == TXING || reason == PREAMBLE_DETECT_FAILURE) return;
  Simulator::ScheduleNow([=] {
    phy->GetPhyEntity(WIFI_MOD_CLASS_OFDM)->SwitchMaybeToCcaBusy(nullptr);
    auto state = phy->GetState();
    if (state->IsStateCcaBusy()) state->SwitchMaybeToCcaBusy(state->GetDelayUntilIdle(), WIFI_CHANLIST_PRIMARY, {});
  });
}

// Each channel is a medium of its own, so every radio can have the same frequency.
void AddRadio(std::istream& words) {
  int channel, width;
  std::string standard;
  double noise, faintest, busy, lock;
  words >> channel >> standard >> width >> noise >> faintest >> busy >> lock;
  if (!channels.count(channel)) {
    channels[channel] = CreateObject<YansWifiChannel>();
    channels[channel]->SetPropagationLossModel(losses);
    channels[channel]->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
  }
  const double widerDb = RatioToDb(width / 20.0), thermalDbm = -100.966 + widerDb;
  YansWifiPhyHelper phy;
  phy.SetChannel(channels[channel]);
  phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi", DoubleValue(noise + lock),
                                "Threshold", DoubleValue(lock));
  phy.Set("ChannelSettings", StringValue("{0, " + std::to_string(width) + ", BAND_5GHZ, 0}"));
  phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
  phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));
  phy.Set("RxNoiseFigure", DoubleValue(noise - thermalDbm));
  phy.Set("RxSensitivity", DoubleValue(faintest - widerDb));
  phy.Set("CcaSensitivity", DoubleValue(busy));
  phy.Set("CcaEdThreshold", DoubleValue(busy));

  // 802.11a has the rates of 802.11g, and the timing that the later standards keep.
  const std::map<std::string, WifiStandard> standards = {{"802.11g", WIFI_STANDARD_80211a},
                                                         {"802.11n", WIFI_STANDARD_80211n},
                                                         {"802.11ac", WIFI_STANDARD_80211ac},
                                                         {"802.11ax", WIFI_STANDARD_80211ax}};
  WifiHelper wifi;
  wifi.SetStandard(standards.at(standard));
  wifi.SetRemoteStationManager("FixedRates", "RtsCtsThreshold", UintegerValue(usesRts ? 0 : UINT32_MAX));
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac", "BE_MaxAmpduSize", UintegerValue(standard == "802.11n" ? 65535 : 1048575));
  auto node = CreateObject<Node>();
  node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
  auto radio = DynamicCast<WifiNetDevice>(wifi.Install(phy, mac, node).Get(0));
  radio->SetReceiveCallback(MakeCallback(Receive));
  radio->GetPhy()->TraceConnectWithoutContext("PhyRxDrop", MakeBoundCallback(SenseAgain, PeekPointer(radio->GetPhy())));
  for (int mbps : {6, 12, 24}) radio->GetRemoteStationManager()->AddBasicMode(OfdmPhy::GetOfdmRate(mbps * 1000000));

  auto thresholds = CreateObject<Thresholds>();
  thresholds->forHeaders = DbToRatio(lock);
  std::string mode;
  for (double sinr; words >> mode >> sinr;) thresholds->byMode[WifiMode(mode).GetUid()] = DbToRatio(sinr);
  radio->GetPhy()->SetErrorRateModel(thresholds);
  radios.push_back(radio);
}

void AddSignal(std::istream& words) {
  int from, to;
  double dbm;
  words >> from >> to >> dbm;
  auto place = [](int radio) { return radios.at(radio)->GetNode()->GetObject<MobilityModel>(); };
  losses->SetLoss(place(from), place(to), POWER_DBM - dbm, false);
}

void AddLink(std::istream& words) {
  Link link;
  std::string mode;
  words >> link.from >> link.to >> mode;
  auto rates = DynamicCast<FixedRates>(radios.at(link.from)->GetRemoteStationManager());
  rates->byPeer[Mac48Address::ConvertFrom(radios.at(link.to)->GetAddress())] = WifiMode(mode);
  links.push_back(link);
}

void AddFlow(std::istream& words) {
  Flow flow;
  words >> flow.demand;
  for (int link; words >> link;) flow.links.push_back(link);
  flows.push_back(flow);
}

int main(int count, char** arguments) {
  std::ifstream file(count > 1 ? arguments[1] : "scenario.txt");
  if (!file) {
    std::cerr << "usage: wifi scenario.txt [LOAD_MBPS [SECONDS [SEED]]]\n";
    return 2;
  }
  Config::SetDefault("ns3::WifiMacQueue::MaxSize", QueueSizeValue(QueueSize(PACKETS, QUEUE_PACKETS)));
  Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(1e6)));
  losses = CreateObject<MatrixPropagationLossModel>();
  for (std::string line, kind; std::getline(file, line);) {
    std::istringstream words(line);
    if (!(words >> kind)) continue;
    if (kind == "run") {
      words >> loadMbps >> seconds >> seed >> packetBytes >> usesRts;
      if (count > 2) loadMbps = std::stod(arguments[2]);
      if (count > 3) seconds = std::stod(arguments[3]);
      if (count > 4) seed = std::stoull(arguments[4]);
      RngSeedManager::SetRun(seed);
    }
    if (kind == "radio") AddRadio(words);
    if (kind == "signal") AddSignal(words);
    if (kind == "link") AddLink(words);
    if (kind == "wire") words >> links.emplace_back().wireMbps;
    if (kind == "flow") AddFlow(words);
  }

  PlanGreetings();
  auto gaps = CreateObject<ExponentialRandomVariable>();
  for (uint32_t flow = 0; flow < flows.size(); flow++) Simulator::Schedule(Seconds(startS), PlanArrival, flow, gaps);
  Simulator::Stop(Seconds(startS + WARM_UP_S + seconds));
  Simulator::Run();

  long delivered = 0;
  std::cout << "{\"load_mbps\":" << loadMbps << ",\"seconds\":" << seconds << ",\"flows\":[";
  for (const Flow& flow : flows) {
    delivered += flow.delivered;
    std::cout << (&flow == &flows[0] ? "" : ",") << "{\"offered\":" << flow.offered
              << ",\"delivered\":" << flow.delivered << "}";
  }
  std::cout << "],\"delivered_mbps\":" << delivered * 8e-6 * packetBytes / seconds << "}" << std::endl;
  // Taking the network apart again is slow, and of no use.
  _Exit(0);
}
