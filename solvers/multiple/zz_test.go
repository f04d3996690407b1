package multiple
import ("testing";"os";"encoding/json";"fmt";"strings";"strconv";"syscall";"context"
"github.com/stochknap/skp/solvers"
"github.com/stochknap/skp/solvers/dist"
"github.com/stochknap/skp/solvers/static")
var KEEP,_=strconv.Atoi(os.Getenv("KEEP"))
var UB,_=strconv.ParseFloat(os.Getenv("UB"),64)
func cpu() float64 { var r syscall.Rusage; syscall.Getrusage(0,&r); return float64(r.Utime.Nano()+r.Stime.Nano())/1e9 }
func TestZZ(t *testing.T){
 for _,name:=range strings.Fields(os.Getenv("C")){
  var in struct{Model int;K []Knapsack;I []struct{V float64;Min int;S []float64;Mean,SD float64}}
  b,_:=os.ReadFile("/tmp/mc/"+name+".json"); json.Unmarshal(b,&in)
  p:=Problem{Model:static.Model(in.Model),Knapsacks:in.K}
  for _,i:=range in.I { var w dist.Dist=dist.Normal{Mean:i.Mean,SD:i.SD}; if i.S!=nil {w=dist.Empirical{Samples:i.S}}
   p.Items=append(p.Items,Item{Value:i.V,Weight:w,MaxCount:new(1)}); p.Rules.MinCounts=append(p.Rules.MinCounts,i.Min)}
  sec,_:=strconv.ParseFloat(os.Getenv("S"),64)
  t0:=cpu(); var last string
  ctx,cancel:=context.WithCancel(context.Background())
  ctx=solvers.WithProgress(ctx,func(p solvers.Progress){ if os.Getenv("V")!="" {fmt.Printf("  %.2f %.3f %.3f\n",cpu()-t0,p.Value,p.UpperBound)}; if v:=fmt.Sprintf("%.3f",p.Value); !strings.HasPrefix(last,v) {last=fmt.Sprintf("%s@%.2f",v,cpu()-t0)}})
  s,err:=newSearch(ctx,p,static.Limits{Workers:1}); if err!=nil{t.Fatal(err)}
  ms:=s.methods(); var tr *prover; var cb *combiner
  for _,m:=range ms { if x,ok:=m.(*prover);ok{tr=x}; if x,ok:=m.(*combiner);ok{cb=x}}
  if os.Getenv("ONLY")!="" { ms=[]stepper{cb,newWidening(cb)} }
  s.run(append(ms,&stopper{func(){ if cpu()-t0>sec {cancel()}}})...)
  sol:=s.solution()
  fmt.Printf("%s: %s %s bound %.3f cpu %.2f work %d tree %d open %d combiner %d open %d cand %d root %v lim %d\n",name,sol.Status,last,sol.UpperBound,cpu()-t0,sol.Nodes,tr.created,len(tr.open),cb.created,len(cb.open),len(s.candidates),cb.root!=nil,tr.pricer.nodes)
  cancel()
 }
}
type stopper struct{f func()}
func (s *stopper) step(){}
func (s *stopper) share() float64{ s.f(); return 0}
