"""The words that headings are made of, by the idea that each stands for. A plural's -s or -es need not be listed."""

WORDS = {
    "customer": "customer client cust buyer consignee recipient account acct debtor kunde kunden cliente clienti "
    "klant klanten klient kund müşteri pelanggan клиент клиента покупатель 客户 客戶 顾客 顧客 고객",
    "shop": "shop store outlet retailer dealer restaurant pub pharmacy school hospital filiale tienda loja magasin "
    "negozio winkel sklep toko магазин 门店 店舗",
    "depot": "depot warehouse wh whs dc dcs cd hub plant factory factories yard terminal fulfillment fulfilment "
    "distribution cedis crossdock lager werk almacén almacenes bodega depósito armazém planta entrepôt usine "
    "magazzino magazijn magazyn depo gudang склад склада 仓库 倉庫 配送中心 창고",
    "site": "site facility facilities centre center centro candidate branch standort vestiging",
    "place": "location loc node point place stop station vertex ort punto ponto nodo lieu locatie ubicación 节点",
    "order": "order invoice shipment consignment ticket transaction line job task auftrag auftrags bestellung bestell "
    "pedido commande ordine заказ 订单",
    "origin": "from origin orig source src start pickup sender von origen origem origine départ desde van откуда 起点",
    "destination": "to destination dest dst target end drop dropoff delivery ship nach ziel destino arrivée hasta "
    "naar destinazione куда 终点",
    "id": "id code key ref reference identifier index idx uuid # código cod codice kod kode kennung identifiant sno "
    "serial seq код 编号 编码 序号 番号 코드",
    "number": "no nr num number nummer número n nº номер",
    "name": "name label nombre nome nom naam nazwa navn namn adı nama bezeichnung имя название наименование 名称 名 "
    "이름",
    "title": "company title description business firma empresa société bedrijf",
    "town": "city town village municipality district county stadt ciudad cidade ville città plaats город 城市",
    "address": "address street zip zipcode postal postcode post plz pin pincode cep phone tel mobile fax email "
    "country state province region zone adresse dirección contact driver manager owner rep",
    "lat": "lat latitude latitud latitudine lattitude latitute breite breitengrad breedtegraad szerokość enlem "
    "lintang широта 纬度 緯度 위도",
    "lon": "lon lng long longitude longitud longitudine longtitude logitude länge längengrad lengtegraad długość "
    "boylam bujur долгота 经度 経度 經度 경도",
    "x": "x easting east rechtswert",
    "y": "y northing north hochwert",
    "position": "coord coordinate coordinaten cord coor pos position gps geo geom geometry wkt wgs utm deg degree dd "
    "decimal koordinate koordinaten coordenada coordonnée координаты 坐标",
    "demand": "demand demanda demande dem qty quantity quantities requirement menge bedarf nachfrage cantidad "
    "quantité quantidade quantità qtd qte domanda vraag hoeveelheid aantal popyt zapotrzebowanie ilość efterfrågan "
    "talep miktar permintaan спрос количество потребность 需求 需求量 数量 需要 需要量 수요 수량",
    "bulk": "volume vol weight wt load unit item consumption usage tonnage gewicht volumen absatz peso poids unidad "
    "unidade unité consumo carga berat вес объем объём 重量",
    "sales": "sales amount population pop count anzahl ventas vendas ventes jumlah deliveries",
    "size": "size",
    "total": "total sum subtotal revenue turnover value gross extended umsatz gesamt importe",
    "cost": "cost costo coste custo coût costi kosten koszt kostnad expense opex fee charge maliyet biaya стоимость "
    "затраты расходы 成本 费用 費用 費 비용 비",
    "rent": "rent rental lease overhead miete pacht alquiler renta arriendo aluguel loyer affitto huur czynsz hyra "
    "kira sewa аренда 租金 賃料 임대료",
    "fixed": "fixed fix fixe fixo fijo fisso fissi vaste stały stałe sabit tetap opening setup standing apertura "
    "ouverture постоянные 固定 고정",
    "running": "operating operation operational running upkeep betrieb betriebs operación",
    "variable": "variable var variabel handling holding transport transportation shipping freight fuel picking "
    "production purchase",
    "price": "price preis precio preço prix prezzo prijs cena pris fiyat harga цена 价格 单价 価格 単価 가격 단가",
    "rate": "rate tariff tarif tarifa",
    "today": "today todays current currently now present actual actuel actuelle atual aktuell aktueller heute huidige "
    "hoy attuale initially",
    "another_time": "new old proposed planned previous last competitor future suggested recommended",
    "capacity": "capacity capacities cap kapazität capacidad capacidade capacité capacità capaciteit kapacitet "
    "pojemność kapasite kapasitas вместимость мощность емкость 容量 용량",
    "supply": "throughput supply output durchsatz oferta",
    "max": "max maximum maximal maximale máxima máximo limit upper ceiling",
    "min": "min minimum mínima mínimo lower",
    "used": "used utilisation utilization remaining free spare stock inventory returned returns",
    "penalty": "penalty penalties strafe penalización pénalité",
    "vehicle": "vehicle veh truck lorry fleet fahrzeug lkw vehículo veículo véhicule camión voertuig 车辆",
    "product": "product sku article artikel producto produit material goods",
    "type": "type kind category categories class group channel tier sector typ art gruppe kategorie tipo categoría "
    "grupo canal catégorie soort тип 类型",
    "segment": "segment segmento сегмент",
    "status": "status estado statut stato durum статус 状态",
    "active": "active enabled include included aktiv activo ativo actif attivo actief",
    "blocked": "blocked barred forbidden impassable closure gesperrt bloqué bloqueado bloccato",
    "passable": "passable allowed drivable reachable befahrbar",
    "inactive": "inactive disabled exclude excluded inaktiv inactivo",
    "open": "open use operates geöffnet abierto ouvert uso",
    "existing": "existing exists bestehend existente existant",
    "time": "time duration hour hr minute mins second sec zeit dauer fahrzeit tiempo duración tempo temps durée tijd "
    "duur время 时间",
    "window": "window tw ready due earliest latest deadline",
    "date": "date datum fecha timestamp created дата 日期",
    "distance": "distance dist length "
    "entfernung distanz strecke distancia distanza afstand odległość mesafe jarak "
    "расстояние 距离 距離 거리",
    "area": "area sqm sqft sq square fläche",
    "share": "pct percent percentage ratio share std stdev sd variance deviation growth score rank rating priority "
    "factor probability",
    "": "per of the a in at de del da do di du la le por par pro je each avg average mean base expected estimated est "
    "forecast is has our for net selling sold paid ordered delivered shipped storage road driving travel "
    "unitario unitaire "
    "liefer verkauf verkaufs venta vente в за на",
}


# A word can mean something else in one subject: a "van" is Dutch for "from", but not among costs. These go first there.
WORDS_ABOUT = {
    "costs": {
        "vehicle": "van hgv lorries bike rigid artic car transporter lieferwagen wagen fahrzeuge fahrzeugen "
        "camionnette "
        "fourgon furgoneta furgón furgone furgoni veicolo veicoli automezzo mezzi caminhão caminhões carrinha "
        "bestelwagen vrachtwagen voertuigen pojazd pojazdu pojazdów samochód araç kendaraan truk машина машин "
        "машины автомобиль автомобиля грузовик 車両 차량",
        "fleet": "fleet fuhrpark flotte flota flotta frota wagenpark парк",
        "route": "route trip tour round run touren fahrt tournée trajet ruta viaje rota viagem giro percorso viaggio "
        "rit trasa trasy rute маршрут маршрута рейс",
        "stop": "stop drop delivery deliveries visit call customer service unloading unload dwell stopp halt lieferung "
        "liefer kunde entlade abladen arrêt livraison déchargement client parada entrega descarga servicio cliente "
        "fermata sosta consegna scarico paragem levering lever lossen dostawa dostawy postój доставки остановка",
        "driver": "driver crew fahrer chauffeur conductor chófer autista motorista kierowca kierowcy водитель водителя",
        "wage": "wage pay salary salaries labour labor lohn gehalt salaire salario sueldo stipendio loon зарплата",
        "rate": "satz taux",
        "lease": "lease leasing leasingrate standing renting лизинг",
        "hire": "hire rental rent miete location alquiler noleggio aluguel huur аренда",
        "standing": "insurance depreciation tax versicherung abschreibung steuer assurance amortissement seguro "
        "assicurazione verzekering afschrijving",
        "upkeep": "fuel diesel petrol gas tyre tire maintenance repair servicing toll wear running kraftstoff "
        "treibstoff sprit reifen wartung maut carburant gazole pneu entretien péage combustible gasóleo neumático "
        "mantenimiento peaje carburante gasolio gomme manutenzione pedaggi combustível manutenção brandstof banden "
        "onderhoud paliwo топливо",
        "carriage": "transport transportation haulage freight shipping distribution transporte trasporto",
        "handling": "handling holding storage picking",
        "goods": "cogs goods product production purchase buying supplier landed stock material ingredient packaging "
        "manufacturing base waren ware einkauf einkaufs einstand einstands herstell herstellung produktion "
        "produktions achat revient fabrication compra producción produção acquisto produzione inkoop kostprijs zakupu "
        "себестоимость",
        "income": "margin profit revenue discount rebate deposit turnover marge umsatz",
        "sales": "selling sale sell list verkauf verkaufs vente venta venda vendita verkoop",
        "capacity": "payload holds nutzlast ladekapazität zuladung utile útil portata laadvermogen ładowność "
        "грузоподъемность",
        "count": "number no num nr count many available owned qty quantity anzahl nombre número cantidad disponible "
        "aantal liczba количество число",
        "longest": "longest längste",
        "max": "massima massimo maximale maksymalna максимальная максимальный",
        "range": "range reichweite autonomie autonomía autonomia",
        "average": "average avg mean typical usual durchschnitt durchschnitts durchschnittliche moyen moyenne medio "
        "media gemiddelde średnia средняя",
        "shift": "shift schicht poste turno jornada dienst zmiana zmiany смена смены",
        "working": "working work operating trading arbeit arbeits werk travail travaillés ouvrés laborable trabajo "
        "lavorativi lavoro úteis robocze рабочих",
        "speed": "speed mph kph kmh geschwindigkeit vitesse velocidad velocità velocidade snelheid prędkość hız "
        "kecepatan скорость 速度 속도",
        "days": "days tage jours días giorni dagen dni дней",
        "time": "min durata czas",
        "distance": "länge longueur longitud lunghezza lengte",
        "detour": "detour circuity winding umweg desvío omrij",
        "write_off": "write writeoff amortisation amortization",
        "elasticity": "elasticity elastizität élasticité elasticidad elasticità",
        "actual": "actual books driven ist réel real reale gefahrene parcourus recorridos",
        "currency": "p pence cent",
        "pack": "l",
        "": "an one what us how off factor faktor facteur du des der d al am im on и на",
    },
    "week": {
        "visit": "visit times deliveries drop call frequency freq besuch besuche lieferungen häufigkeit frequenz "
        "rhythmus visite passage livraisons fréquence visita entregas frecuencia frequência consegne frequenza "
        "leveringen bezoeken frequentie dostawy частота",
        "delivery": "delivery deliver receiving service liefer lieferung anlieferung annahme livraison réception "
        "entrega reparto consegna lever levering dostaw доставки",
        "day": "days day weekday pattern schedule tag tage wochentag jour día giorno giorni dag dagen dni дни",
        "window": "window tw slot hours zeitfenster fenster öffnungszeiten créneau plage horaire ventana franja "
        "horario finestra fascia orario janela tijdvenster venster okno окно",
        "begins": "from start begin earliest ready after opens von ab beginn frühestens début desde inicio "
        "dalle inizio vanaf van od",
        "ends": "to end until till latest due before deadline closes bis ende spätestens fin hasta fim até alle "
        "fine tot",
        "opening": "open opening setup startup fitout fit entry launch eröffnung eröffnungs öffnung öffnungs ouverture "
        "apertura abertura",
        "closing": "close closing closure exit shutdown break termination schließung schliessungs schluss fermeture "
        "cierre chiusura encerramento sluiting sluitings",
        "closed": "closed no not except ruhetag geschlossen fermé cerrado chiuso gesloten",
        "pause": "lunch pause siesta arrival arrived departure departed eta etd",  # clock times that are no window
        "once": "one off oneoff once upfront capex investment einmalig einmalige unique único tantum eenmalige",
        "serving": "served supplied serving supplying assigned home default beliefert zuständiges desservi livré "
        "rattachement asignado servido servito",
        "kept": "keep kept fixed locked frozen lock freeze contract fest fixe bloqué fijo fisso vaste",
        "prospect": "prospect lead interessent prospecto",
        "": "by out up allowed accepted possible preferred",
    },
    "sales": {
        "customer": "contact party debiteur debitor kd kdnr kontrahent odbiorca afnemer контрагент",
        "date": "data day jour dag posted posting 日付 날짜",
        "delivered": "delivery delivered shipped ship dispatch dispatched despatched invoiced billed liefer geliefert "
        "livraison livré livrée entrega entregada consegna lever",
        "ordered": "ordered requested bestellt commandée pedida",
        "due": "due required promised paid payment expiry birth since last first updated modified fällig échéance "
        "vencimiento scadenza",
        "order": "inv doc document bill receipt rechnung rechnungs beleg facture factura fattura fatura factuur "
        "faktura faktury albarán счет накладная",
        "product": "item description desc stock prodotto articolo artículo produto produkt omschrijving bezeichnung "
        "désignation libellé descripción descrizione concepto towar товар",
        "revenue": "sale sales revenue turnover amount value total extended ext umsatz betrag wert erlös summe gesamt "
        "montant ca importe venta ventas valor importo totale bedrag omzet kwota wartość сумма выручка 金额 金額",
        "price": "retail rate pu vk tarif",
        "cost": "cogs cos purchase buy ek einkauf einkaufs einstand einstands wareneinsatz achat revient compra "
        "acquisto inkoop kostprijs себестоимость",
        "each": "unit each ea einzel unitaire unitario unitário eenheid jednostkowa",
        "units": "units stk anzahl unidades unités",
        "discount": "discount disc rebate allowance rabatt nachlass remise descuento dto desconto sconto korting rabat "
        "скидка 折扣",
        "profit": "profit margin gp marge gewinn deckungsbeitrag margen beneficio margine lucro winst прибыль",
        "net": "net netto neto ht ex excl excluding líquido imponibile",
        "gross": "gross list brutto brut bruto lordo",
        "tax": "tax vat gst incl including inc mwst ust tva ttc iva btw ндс",
        "carriage": "freight carriage shipping postage fracht versand port portes frete",
        "cancelled": "cancelled canceled cancel void voided storno storniert annulé annulée anulado anulada cancelado "
        "cancelada annullato geannuleerd anulowane отменен",
        "credit": "credit return returned refund cn gutschrift retoure avoir retour abono devolución reso devolução "
        "creditnota возврат",
        "": "line row position pos zeile ligne línea riga regel goods",
    },
}

# What a line of a ledger is for, if it is not goods. It has one of the first words, and otherwise only the others.
CHARGES = (
    "freight carriage shipping postage delivery transport haulage surcharge fee deposit handling fracht frachtkosten "
    "versand versandkosten lieferkosten liefergebühr lieferpauschale transportkosten zuschlag pfand frais livraison "
    "consigne portes envío flete transporte recargo frete trasporto spedizione verzendkosten bezorgkosten vracht "
    "vrachtkosten statiegeld доставка",
    "charge cost and fuel service minimum small order pallet express standard next day admin bank packing packaging "
    "out outward local dotcom porto und verpackung de port gastos spese di taxa",
)
# Stops that collect goods, and do not bring them.
PICKUPS = "pickup collection collect return abholung ramasse collecte enlèvement recogida coleta recolha ritiro ophalen"
