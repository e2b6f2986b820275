"""Logs in the shapes that real systems write. Their figures are made up.

Each holds the seven times of `TIMES`, in a template for `log`. Beside it stands what a user must
do: nothing, give the options of a dict, or accept a refusal in these words.
"""

# ruff: noqa: E501
from tests.tabular.makers import HMS, log

T = "00:{m:02}:{r:02}"
ISO = "{a:%FT%T}|{b:%FT%T}"
REQUEST = '192.0.2.{k} - - [{a:%d/%b/%Y:%T} +0000] "GET /p/{i} HTTP/1.1" 200 {ref}'
IIS = "#Software: Microsoft Internet Information Services 10.0\n#Version: 1.0\n#Date: 2026-03-02 09:00:00\n"


def tabs(text):
    return text.replace(" ", "\t")


CALL_CENTRES = {
    "bank": (
        log(
            tabs("vru+line call_id type date vru_entry vru_exit vru_time q_start q_exit q_time ")
            + tabs("outcome ser_start ser_exit ser_time server"),
            tabs("AA010{k} {id} PS 990101 {q:%T} {q:%T} {k} {q:%T} {a:%T} {ref} ")
            + tabs("AGENT {a:%T} {b:%T} {s} {who}"),
        ),
        {},
    ),
    "bank, ends only": (
        log("call_id,q_start,q_exit,ser_start,ser_exit", "{id},{q:%T},{a:%T},{a:%T},{b:%T}"),
        {},
    ),
    "lengths": (
        log(
            "call_id,date,daily_caller,call_started,call_answered,call_ended,wait_length,"
            "service_length,meets_standard",
            "{i},{a:%F},{i},{q:%r},{a:%r},{b:%r},3600,{s},True",
        ),
        {},
    ),
    "answered": (
        log("call_id,call_started,call_answered,call_ended", "{id},{q:%r},{a:%r},{b:%r}"),
        {"start": "call_answered", "end": "call_ended"},
    ),
    "answered or not": (
        log(
            "id,start,connect,end",
            "{id},{q},{a},{b}",
            "4200,2026-03-02 11:00:00,,2026-03-02 11:00:09",
        ),
        {"start": "connect", "end": "end", "skip_empty": True},
    ),
    "asterisk": (
        log(
            "src,dst,start,answer,end,duration,billsec,disposition",
            '"{ref}","600","{q}","{a}","{b}",{id},{s},"ANSWERED"',
        ),
        {},
    ),
    "asterisk, no header": (
        log("", '"","{ref}","600","SIP/{k}","Dial","{q}","{a}","{b}",{id},{s},"ANSWERED"'),
        {"column": "9"},
    ),
    "asterisk queue": (
        log(
            "",
            "{e}|{e}.{i}|help|NONE|ENTERQUEUE||{ref}|1\n{e}|{e}.{i}|help|SIP/{k}|CONNECT|{k}|{e}.9|2\n"
            "{f}|{e}.{i}|help|SIP/{k}|COMPLETECALLER|{k}|{s}|1",
        ),
        {"where": "5=COMPLETE*", "column": "7"},
    ),
    "talk and handle": (
        log(
            "CALL ID,TIMESTAMP,AGENT,TALK TIME,HOLD TIME,HANDLE TIME",
            '{ref},"{a:%a, %d %b %Y %T}",{who},' + T + ",00:00:0{k},01:00:0{k}",
        ),
        {"column": "TALK TIME"},
    ),
    "talk, ring and wrap-up": (
        log("Call,Ring Duration,Duration,Wrap-up Duration", "{ref},{k},{s},{x}"),
        {},
    ),
    "ringing and talking": (
        log("Call Time,Caller ID,Status,Ringing,Talking", "{a},{ref},Answered,00:00:0{k}," + T),
        {},
    ),
    "cloud calls": (
        log(
            "Sid,From,To,Status,StartTime,EndTime,Duration,Price",
            "CA{ref}f,+1555010{id},+1555019{ref},completed,{a:%T UTC %F},{b:%T UTC %F},{s},-0.0{k}",
        ),
        {},
    ),
    "unix times": (
        log("cdrRecordType,dateTimeOrigination,dateTimeConnect,duration", "1,{e},{e},{s}"),
        {},
    ),
    "capitals": (log("CALLID,QUEUETIME,TALKTIME,ACWTIME", "{id},{k},{s},{x}"), {}),
    "abandoned": (
        log("call,outcome,talk_sec", "{id},answered,{s}\n{ref},abandoned,"),
        {"skip_empty": True},
    ),
    "agents' averages": (log("Agent,Calls,Avg Handle Time", "{who},{ref}," + HMS), "summary"),
    "half hours": (
        "Interval,Calls\n09:00-09:30,41\n09:30-10:00,57\n10:00-10:30,49\n",
        "times of day",
    ),
    "periods": ("start,end,calls\n09:00,09:30,41\n09:30,10:00,57\n10:00,10:30,49\n", "summary"),
    "daily totals": (log("date,calls,total_talk_time", "{a:%F},{ref},{s}"), "summary"),
    "dialler": (
        log("uniqueid,start_epoch,end_epoch,length_in_sec", "{e}.{i},{e},{f},{s}"),
        {},
    ),
    "german": (log("Anruf-Nr;Wartezeit;Gesprächsdauer;Nachbearbeitung", "{id};{k};{s};{r}"), {}),
    "arrivals only": (log("call_id,time,agent", "{id},{a:%T},{who}"), "no column"),
    "contact records": (
        log(
            "",
            '{{"ContactId":"c{ref}","Agent":{{"AgentInteractionDuration":{s},"AfterContactWorkDuration":{k},"CustomerHoldDuration":{r},"ConnectedToAgentTimestamp":"{a:%FT%TZ}"}},"Queue":{{"Duration":{ref}}},"DisconnectTimestamp":"{b:%FT%TZ}"}}',
        ),
        {},
    ),
    "call segments": (
        log(
            "CALLID,SEGSTART,SEGSTOP,DISPTIME,DURATION,TALKTIME,ACWTIME,ANSHOLDTIME",
            "{id},{q},{b},{k},{ref},{s},{r},0",
        ),
        {},
    ),
    "freeswitch": (
        log(
            "caller_id_number,destination_number,start_stamp,answer_stamp,end_stamp,duration,billsec,hangup_cause",
            "{ref},600,{q},{a},{b},{id},{s},NORMAL_CLEARING",
        ),
        {},
    ),
    "call, talk and work": (
        log(
            "CALL ID,TIMESTAMP,CAMPAIGN,CALL TYPE,AGENT,CALL TIME,IVR TIME,QUEUE WAIT TIME,TALK TIME,AFTER CALL WORK TIME",
            "{ref},{a},Sales,Inbound,{who},01:00:0{k},00:00:0{k},00:00:{r:02}," + T + ",00:00:1{k}",
        ),
        {},
    ),
    "conversations": (
        log(
            "conversationId,conversationStart,conversationEnd,tAnswered,tTalk,tHeld,tAcw,tHandle",
            "c{ref},{q:%FT%T}.000Z,{z:%FT%T}.000Z,{k}000,{s},0,{r},{ref}",
        ),
        {"column": "tTalk"},
    ),
    "connect and disconnect": (
        log(
            "cdrRecordType,globalCallID_callId,dateTimeOrigination,dateTimeConnect,dateTimeDisconnect",
            "1,{id},{e},{e},{f}",
        ),
        {"start": "dateTimeConnect", "end": "dateTimeDisconnect"},
    ),
    "patience": (log("call_id,patience_seconds", "{id},{r}"), "`column"),
    "time to abandon": (log("call_id,abandon_time_sec", "{id},{r}"), "`column"),
}

WEB_SERVERS = {
    "iis": (
        log(
            IIS
            + "#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port cs(User-Agent) "
            "sc-status sc-substatus time-taken",
            "{a} 192.0.2.1 GET /p id={i}&x=2 443 Mozilla/5.0+(Windows+NT+10.0;+Win64) 200 0 {s}",
        ),
        {},
    ),
    "iis, restarted": (
        log("", IIS + "#Fields: date time cs-method sc-status time-taken\n{a} GET 200 {s}"),
        {},
    ),
    "cloudfront": (
        log(
            "#Version: 1.0\n#Fields: date time x-edge-location sc-bytes cs-uri-query time-taken "
            "time-to-first-byte sc-range-start sc-range-end",
            tabs("{a:%F} {a:%T} FRA56-P1 {ref} - {s}.000 {x} - -"),
        ),
        {},
    ),
    "zeek": (
        log(
            "#separator \\x09\n"
            + tabs("#set_separator ,\n#fields ts uid id.orig_p duration orig_bytes\n")
            + tabs("#types time string port interval count"),
            tabs("{e}.125000 C{ref}x {ref} {s}.000000 {id}"),
            tabs("#close 2026-03-02-10-00-00"),
        ),
        {},
    ),
    "jmeter": (
        log(
            "timeStamp,elapsed,label,responseCode,responseMessage,threadName,success,"
            "failureMessage,bytes,grpThreads,URL,Latency,IdleTime,Connect",
            "{e}000,{s},GET /a,200,OK,Thread Group 1-{k},true,,{ref},{k},http://a.test/?q={i},{r},0,{k}",
        ),
        {},
    ),
    "k6": (
        log(
            "metric_name,timestamp,metric_value,check,error,method,service,status,extra_tags",
            "http_reqs,{e},1.000000,,,GET,,200,\nhttp_req_duration,{e},{s}.000000,,,GET,,200,\n"
            "http_req_waiting,{e},{x},,,GET,,200,\niteration_duration,{e},{ref},,,,,,",
        ),
        {"where": "metric_name=http_req_duration", "column": "metric_value"},
    ),
    "k6, json": (
        log(
            "",
            '{{"metric":"http_reqs","type":"Point","data":{{"time":"{a:%FT%TZ}","value":1}}}}\n'
            '{{"metric":"http_req_duration","type":"Point","data":{{"time":"{a:%FT%TZ}","value":{s}}}}}',
        ),
        {"where": "metric=http_req_duration", "column": "data.value"},
    ),
    "named values": (
        log("name,value", "http_reqs,1\nhttp_req_duration,{s}"),
        {"where": "name=http_req_duration"},
    ),
    "hey": (
        log(
            "response-time,DNS+dialup,DNS,Request-write,Response-delay,status-code,offset",
            "{s}.0000,0.000{k},0.0000,0.0001,{x},200,{i}.5",
        ),
        {},
    ),
    "ab": (
        log(
            tabs("starttime seconds ctime dtime ttime wait"),
            "{a:%c}" + tabs(" {e} {k} {x} {s} {r}"),
        ),
        {"column": "ttime"},
    ),
    "common format": (log("", REQUEST), "`column"),
    "common format, no sizes": (log("", REQUEST.replace("{ref}", "-")), "`column"),
    "nginx": (log("", REQUEST + ' "-" "curl/8.5.0" {s}.000'), {"column": "8"}),
    "nginx, labelled": (
        log("", REQUEST + ' "-" "curl/8.5.0" request_time={s}.000 uct="0.00{k}"'),
        {},
    ),
    "nginx, json": (
        log("", '{{"time":"{a:%FT%T}+00:00","status":"200","bytes":"{ref}","request_time":"{s}"}}'),
        {},
    ),
    "traefik": (
        log("", '{{"Duration":{s},"OriginDuration":{r},"Overhead":{k},"StartUTC":"{a:%FT%TZ}"}}'),
        {},
    ),
    "cloud run": (
        log("", '{{"httpRequest":{{"status":200,"latency":"{s}s"}},"timestamp":"{a:%FT%TZ}"}}'),
        {},
    ),
    "heroku": (
        log(
            "",
            '{a:%FT%T}+00:00 heroku[router]: at=info method=GET path="/" dyno=web.1 connect={k}ms '
            "service={s}000ms status=200 bytes={ref}",
        ),
        {},
    ),
    "gin": (log("", '[GIN] {a:%Y/%m/%d - %T} | 200 | {s:8}s | 192.0.2.{k} | GET      "/a"'), {}),
    "morgan": (log("", "GET /p/{i} 200 {s}000.000 ms - {ref}"), {}),
    "postgres": (log("", "{a}.123 UTC [{id}] LOG:  duration: {s}000.000 ms"), {}),
    "squid": (
        log(
            "",
            "{e}.779 {s:6} 192.0.2.{k} TCP_MISS/200 {ref} GET http://a.test/ - DIRECT/- text/html",
        ),
        {"column": "2"},
    ),
    "haproxy": (
        log(
            "", "{a:%b %e %T} lb haproxy[811]: [{b:%d/%b/%Y:%T}] web app/a1 0/0/1/{s}/{s} 200 {ref}"
        ),
        "`column",
    ),
    "queries": (log("url,duration_ms,db_query_count", "/p,{s},{k}"), {}),
    "locust": (
        "Type,Name,Request Count,Median Response Time,Average Response Time,Min Response Time,"
        "Max Response Time,Requests/s,50%,99%\nGET,/a,120,40,48.5,12,310,2.1,40,290\n"
        "GET,/b,340,90,95.1,20,880,5.7,90,700\n,Aggregated,460,70,83.0,12,880,7.8,70,650\n",
        "summary",
    ),
    "prometheus": (
        'http_duration_seconds_bucket{le="0.1"} 240\nhttp_duration_seconds_bucket{le="0.5"} 310\n'
        'http_duration_seconds_bucket{le="+Inf"} 322\nhttp_duration_seconds_sum 53.4\n'
        "http_duration_seconds_count 322\n",
        "",
    ),
    "load balancer": (
        log(
            "time,request_processing_time,target_processing_time,response_processing_time,elb_status_code",
            "{a:%FT%T}Z,0.00{k},{s},0.000,200",
        ),
        {"column": "target_processing_time"},
    ),
    "caddy": (
        log(
            "",
            '{{"level":"info","ts":{e}.5,"logger":"http.log.access","request":{{"remote_port":"{ref}","method":"GET"}},"bytes_read":0,"duration":{s}.0,"size":{ref},"status":200}}',
        ),
        {},
    ),
    "edge times": (
        log(
            "",
            '{{"ClientIP":"192.0.2.{k}","EdgeStartTimestamp":{e}000000000,"EdgeEndTimestamp":{f}000000000,"EdgeResponseBytes":{ref},"EdgeResponseStatus":200}}',
        ),
        {},
    ),
    "spans": (
        log(
            "traceId,name,startTimeUnixNano,endTimeUnixNano", "a{ref},GET,{e}000000000,{f}000000000"
        ),
        {},
    ),
    "lograge": (
        log("", "method=GET path=/p format=html status=200 duration={s}.00 view={x} db={k}.25"),
        {},
    ),
    "uwsgi": (
        log(
            "",
            "[pid: {id}|app: 0|req: {i}/{i}] 192.0.2.{k} () {{34 vars in 412 bytes}} [{a:%c}] GET / => generated {ref} bytes in {s}000 msecs (HTTP/1.1 200) 2 headers in 79 bytes",
        ),
        {},
    ),
    "sizes only": (log("url,status,max_age,size", "/p,200,{r}s,{ref}"), "`column"),
    "cache lives": (log("url,status,cache_ttl_seconds", "/p,200,{ref}"), "`column"),
    "uptimes": (log("host,uptime_seconds,status", "web{k},{ref},200"), "`column"),
    "byte ranges": (log("url,start_byte,end_byte", "/a,0,{ref}"), "`column"),
    "a far percentile": (log("endpoint,latency_p999", "/a{i},{x}"), "summary"),
}

RULED = "------------ ---------- ---------- ---------- ---------- -------- "
SCHEDULERS = {
    "sacct": (
        log(
            "JobID|JobName|AllocCPUS|State|ExitCode|Submit|Start|End|Elapsed|Timelimit|CPUTime|MaxRSS",
            "{id}|fit {who}|4|COMPLETED|0:0|{q:%FT%T}|" + ISO + f"|{T}|1-00:00:00|02:1{{k}}:00|",
        ),
        {},
    ),
    "sacct, steps": (
        log(
            "JobID|State|Elapsed|ElapsedRaw|MaxRSS|",
            f"{{id}}_{{k}}|COMPLETED|{T}|{{s}}||\n{{id}}_{{k}}.0|COMPLETED|00:00:09|9|{{ref}}K|",
        ),
        {"where": "JobID!=*.*"},
    ),
    "sacct, numbered steps": (
        log("JobID|Elapsed", f"{{id}}|{T}\n{{id}}.0|00:00:09"),
        {"where": "JobID!=*.*"},
    ),
    "sacct, no header": (
        log("", f"{{id}}|fit|{T}|COMPLETED\n{{id}}.batch|batch|{T}|COMPLETED"),
        {"where": "1!=*.*"},
    ),
    "sacct, running": (
        log(
            "JobID|Start|End|State",
            "{id}|" + ISO + "|COMPLETED",
            "4200|2026-03-02T10:00:00|Unknown|RUNNING\n4201|None|Unknown|PENDING",
        ),
        {"skip_empty": True},
    ),
    "sacct, aligned": (
        log(
            "JobID           JobName  Partition    Elapsed      State ExitCode \n" + RULED,
            f"{{id:<12}}        fit      short   {T}  COMPLETED      0:0 \n"
            f"{{id}}.batch        batch              {T}  COMPLETED      0:0 ",
        ),
        {"where": "JobID!=*.*"},
    ),
    "sacct, resources": (
        log("JobID|ReqTRES|Elapsed", "{id}|billing=4,cpu={k},mem=8G,node=1|" + T),
        {},
    ),
    "sacct, memory": (log("JobID|ReqMem|State", "{id}|{s}M|COMPLETED"), "no column"),
    "sacct, limits": (log("JobID|Timelimit|NNodes", "{id}|" + T + "|{k}"), "`column"),
    "workload archive": (
        log(
            "; Version: 2.2\n; Computer: a cluster\n; MaxRecords: 7\n;",
            "{id:5} {e:8} {ref:6} {s:6} {k:4} -1 -1 {k:4} 3600 -1 1 {k} 1 -1 1 -1 -1 -1",
        ),
        {"column": "4"},
    ),
    "pbs": (
        log(
            "",
            "{b:%m/%d/%Y %T};E;{id}.head;user={who} queue=batch start={e} end={f} "
            "Resource_List.walltime=01:00:00 resources_used.cput=00:00:0{k} "
            "resources_used.walltime=" + T,
        ),
        {},
    ),
    "grid engine": (
        log("job_number,slots,ru_wallclock,ru_utime,maxvmem", "{id},{k},{s},{x},2G"),
        {},
    ),
    "condor": (
        log(" ID     OWNER   RUN_TIME     ST", "{id}.0  {who:7} 0+" + T + "   C"),
        {},
    ),
    "kubectl": (
        log(
            "NAME        COMPLETIONS   DURATION   AGE",
            "job-{id}    1/1           {m}m{r:02}s      {k}d",
        ),
        {},
    ),
    "kubectl top": (
        log("NAME      CPU(cores)   MEMORY(bytes)", "pod-{id}  {s}m   {ref}Mi"),
        "no column",
    ),
    "airflow": (
        log(
            "dag_id,task_id,execution_date,start_date,end_date,duration,state,try_number",
            "etl,load,{q}+00:00,{a}+00:00,{b}+00:00,{s}.0,success,{k}",
        ),
        {},
    ),
    "parallel": (
        log(
            tabs("Seq Host Starttime JobRuntime Send Receive Exitval Signal Command"),
            tabs("{i} : {e}.250 {s}.000 0 {ref} 0 0 ") + "sleep {s}",
        ),
        {},
    ),
    "builds": (
        log("", '{{"number":{id},"duration":{s},"estimatedDuration":{ref},"timestamp":{e}000}}'),
        {},
    ),
    "pipelines": (log("id,status,queued_duration,duration", "{id},success,{x},{s}"), {}),
    "lsf": (log("JOBID STAT RUN_TIME", "{id} DONE {s} second(s)"), {}),
    "lsf, delimited": (
        log(
            "JOBID,STAT,CPU_USED,RUN_TIME,MAX_MEM",
            "{id},DONE,{x} second(s),{s} second(s),{k} Mbytes",
        ),
        {},
    ),
    "lsf, no years": (
        log(
            "JOBID,SUBMIT_TIME,START_TIME,FINISH_TIME",
            "{id},{q:%b %e %T},{a:%b %e %T},{b:%b %e %T}",
        ),
        {},
    ),
    "oracle": (log("job_name,run_duration", "J{k},+00 " + T + ".000000"), {}),
    "sacct, time in the queue": (
        log("JobID|Submit|Start|End|Reserved", "{id}|{q:%FT%T}|{a:%FT%T}|{b:%FT%T}|00:1{k}:00"),
        {},
    ),
    "sacct, processors": (
        log("JobID|NCPUS|CPUTime|State", "{id}|{k}|02:1{k}:00|COMPLETED"),
        "`column",
    ),
    "oar": (
        log("job_id,submission_time,start_time,stop_time,walltime", "{id},{e},{e},{f},7200"),
        {"start": "start_time", "end": "stop_time"},
    ),
    "batsim": (
        log(
            "job_id,submission_time,requested_time,starting_time,execution_time,finish_time,waiting_time,turnaround_time,stretch",
            "{i},{i}000,3600,{i}000,{s},{i}{s:03},0,{s},1.0",
        ),
        {},
    ),
    "yarn": (
        log(
            "id,memorySeconds,vcoreSeconds,startedTime,finishedTime",
            "app_{id},{ref},{id},{e}000,{f}000",
        ),
        {},
    ),
    "core hours": (log("job,cores,core_hours", "{id},{k},{x}"), "`column"),
    "never started": (
        log("JobID,start,end", "{id},{e},{f}", "4200,0,1772449999"),
        {"where": "start!=0"},
    ),
    "not yet ended": (
        log("JobID,start,end", "{id},{e},{f}", "4200,1772449999,0"),
        {"where": "end!=0"},
    ),
    "started in 1970": (
        log("JobID,start,end", "{id},{a},{b}", "4200,1970-01-01 00:00:00,2026-03-02 10:00:00"),
        {"where": "start!=1970*"},
    ),
    "ends in 9999": (
        log("JobID,start,end", "{id},{a},{b}", "4200,2026-03-02 10:00:00,9999-12-31 23:59:59"),
        {"where": "end!=9999*"},
    ),
}

SIMULATORS = {
    "ciw": (
        log(
            "id_number,customer_class,node,arrival_date,waiting_time,service_start_date,"
            "service_time,service_end_date,time_blocked,exit_date,queue_size_at_arrival",
            "{i},Customer,1,{i}000.5,{x},{i}100.0,{s},{i}{s:03}.5,0.0,{i}{s:03}.5,{k}",
        ),
        {},
    ),
    "simmer": (
        log(
            '"","name","start_time","end_time","activity_time","finished","replication"',
            '"{i}","customer{i}",{i}000.5,{i}999.5,{s},TRUE,1',
        ),
        {"column": "activity_time"},
    ),
    "queuecomputer": (
        log("arrivals,service,departures,waiting,system_time,server", "{i}.5,{s},{id},{x},{ref},1"),
        {},
    ),
    "textbook table": (
        log(
            "Customer,Interarrival Time,Arrival Time,Service Time,Time Service Begins,"
            "Time Service Ends,Time in System,Idle Time of Server",
            "{i},{k},{i}000,{s},{i}000,{i}{s:03},{ref},{k}",
        ),
        {},
    ),
    "ends only": (log("job,arrival,begin,depart", "{i},{i}000.25,{i}000.5,{i}{s:03}.5"), {}),
    "arrive and depart": (
        log("job,arrive,depart", "{i},{i}000.5,{i}{s:03}.5"),
        {"start": "arrive"},
    ),
    "printed, labelled": (log("", "t={i}07.50 customer={i} wait={x} service={s}.00"), {}),
    "printed clock": (log("", "{i}{s:03}.25 Customer0{i}: Finished"), ""),
    "printed arrivals": (log("", "Car {i} arrives at the carwash at {i}{s:03}.00."), ""),
    "printed waits": (log("", "Customer {i} waited {s}.25"), ""),
    "events": (
        log("sim_time,event,customer", "{i}000.5,ARRIVE,{i}\n{i}{s:03}.5,DEPART,{i}"),
        "`column",
    ),
    "replications": (
        log("rep,t,event", "{i},0.5,arrival\n{i},{s}.5,departure"),
        "`column",
    ),
    "queue lengths": (log("time (s),queue_length", "{i}{s:03}.5,{k}"), "`column"),
    "logger": (
        log("LOGGERNAME;TIMESTAMP;JOB_ID;INTERARRIVAL_ANYCLASS", "Logger 1;{i}{s:03}.5;{i};{x}"),
        "`column",
    ),
    "waits and work": (
        log(
            "agent,block,activity_type,start_date,stop_date",
            "a{i},service,WAIT,{q},{a}\na{i},service,WORK,{a},{b}",
        ),
        {"where": "activity_type=WORK"},
    ),
    "jaamsim": (log(tabs("this.SimTime/1[h] this.obj"), tabs("{i}.{s:03} Gen_{i}")), "only rises"),
    "short names": (log("id,t_arr,t_start,t_dep", "{i},{i}.5,{i}000,{i}{s:03}"), {}),
    "trips": (
        log("ride_id,started_at,ended_at,start_lat,end_lat", "{id},{a},{b},41.{s},42.{r}"),
        {},
    ),
    "gaps only": (log("customer,iat", "{i},{x}"), "`column"),
    "flow times": (log("job,flow_time", "{i},{ref}"), "`column"),
    "spreads": (
        log("replication,service_time_variance,service_time_std", "{i},{x},{r}"),
        "summary",
    ),
    "two units": (log("id,start_s,end_ms", "{i},{i}000,{i}{s:03}000"), "different units"),
}

SUMMARIES = {
    "r": "   Min. 1st Qu.  Median    Mean 3rd Qu.    Max. \n   47.0    78.0   128.0   146.9   192.5   312.0 \n",
    "r, frame": "    duration    \n Min.   : 47.0  \n 1st Qu.: 78.0  \n Median :128.0  \n Mean   :146.9  \n"
    " 3rd Qu.:192.5  \n Max.   :312.0  \n",
    "r, quantiles": "   0%   25%   50%   75%  100% \n 47.0  78.0 128.0 192.5 312.0 \n",
    "pandas": ",duration\ncount,7.0\nmean,146.9\nstd,93.1\nmin,47.0\n25%,78.0\n50%,128.0\nmax,312.0\n",
    "json": '{"min": 47, "mean": 146.9, "p95": 280, "max": 312}',
    "labelled": "fastest: 47ms\naverage: 147ms\np99.9: 300ms\nslowest: 312ms\n",
    "long": "statistic,seconds\nrequests,7\nmedian,128\n90th percentile,250\nlongest,312\n",
    "by name": "endpoint,duration_min,duration_max\n/a,12,310\n/b,20,880\n",
    "sums": "id,duration_sum,duration_count\n7,40,4\n9,20,3\n",
    "percentiles": "Percentage served,Time in ms\n0,47\n50,128\n90,250\n100,312\n",
}

SYSTEMS = CALL_CENTRES | WEB_SERVERS | SCHEDULERS | SIMULATORS
SYSTEMS |= {f"summary, {name}": (text, "summary") for name, text in SUMMARIES.items()}
